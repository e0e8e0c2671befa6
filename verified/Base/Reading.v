(** Reads a term of the certificate over a signature. *)
From Coq Require Import String List Arith Lia.
From Surely Require Import Spec Certificate Base.Result Base.Terms.
Import ListNotations.

Definition fits (signature : list nat) (t : term) : Prop :=
  forall f ts, In (Fun f ts) (subterms t) -> nth_error signature f = Some (length ts).

Definition push (signature : list nat) (stack : list term) (n : node) : result (list term) :=
  match n with
  | VariableNode x => Ok (Var x :: stack)
  | SymbolNode f =>
      do arity <- need (nth_error signature f) "a term has a symbol that is not declared";
      let taken := firstn arity stack in
      require length taken =? arity otherwise "a term has too few arguments";
      Ok (Fun f taken :: skipn arity stack)
  end.

Definition read_term (signature : list nat) (flat : flat_term) : result term :=
  do stack <- fold_all (push signature) (rev' flat) [];
  match stack with [t] => Ok t | _ => Rejected "a term has too many arguments" end.

Lemma push_fits signature stack n stack' : push signature stack n = Ok stack' ->
  Forall (fits signature) stack -> Forall (fits signature) stack'.
Proof.
  destruct n as [f | x]; simpl; intros H Hstack.
  - passed H as arity Harity%need_ok. required H as Hlength%Nat.eqb_eq. injection H as <-.
    rewrite <- (firstn_skipn arity stack) in Hstack. apply Forall_app in Hstack as [Htaken Hrest].
    constructor; [| assumption]. rewrite Forall_forall in Htaken.
    intros g ts [[= -> ->] | (t & Ht & Hg)]%in_subterms_fun; [congruence | now apply (Htaken t)].
  - injection H as <-. constructor; [| assumption]. now intros f ts [[=] | []].
Qed.

(** [fits (arities R)] is [wf_term R]. *)
Lemma read_term_fits signature flat t : read_term signature flat = Ok t -> fits signature t.
Proof.
  unfold read_term. intros H. passed H as stack Hstack.
  destruct stack as [|u [|]]; try easy. injection H as ->.
  apply (@Forall_inv _ _ _ []). revert Hstack. generalize (Forall_nil (fits signature)).
  generalize (@nil term) at 1 2. induction (rev' flat) as [|n l IH]; simpl; intros before Hbefore H.
  - now injection H as <-.
  - passed H as after Hafter. eauto using push_fits.
Qed.
